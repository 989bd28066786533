package main

// A group is some flags together with the set-up that they ask for. Each lives
// in a file of its own, as a function that closes over the flags' values.
//
// Once all flags are set, the session calls each stage of every group in turn.
// Any stage may be nil. What has to happen last goes in session.atClose.
type group struct {
	name  string // its heading in help; groups may share one
	flags []flag

	configure func() error // before the machine exists: finish session.config
	attach    func() error // load and hook the machine; an error is all that the user sees
	start     func() error // after the banner, before the first instruction
	stopped   func() error // after the last instruction, before the statistics
}

// newGroups returns the flag table. The order is that of the stages' calls.
func newGroups(s *session) []group {
	return []group{
		logGroup(s),
		statisticsGroup(s),
		diagnosticsGroup(s),
		libraryGroup(s),
		parametersGroup(s),
		platformGroup(s),
		debugGroup(s),
		boardGroup(s),
		programGroup(s),
		controlGroup(s),
		traceGroup(s),
		profileGroup(s),
		coverageGroup(s),
		crashGroup(s),
		progressGroup(s),
		ignoredGroup(),
	}
}
