// Package trace holds the formats of what the simulator prints: messages,
// statistics and instruction traces.
package trace
