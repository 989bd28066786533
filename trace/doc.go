// Package trace holds the formats of what the simulator prints: messages,
// statistics and instruction traces.
//
// Other modules may rely on all of it. The interface [Machine] is meant to be
// satisfied only by a *sim.Machine, and may gain any of that type's methods.
package trace
