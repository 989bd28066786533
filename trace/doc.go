// Package trace holds the formats of what the simulator prints: messages,
// statistics and instruction traces.
//
// Other modules may rely on all of it. [Machine] is there to be given a
// *sim.Machine, and may gain any of that type's methods.
package trace
