package main

// A group is some flags together with the set-up that they ask for. A function
// builds each group, and its stages close over the flags' values.
//
// Once all flags are set, the session goes through the stages in order, and calls
// each stage of every group. Any stage may be nil. Work that has to happen last goes
// in session.atClose.
type group struct {
	// name is the group's heading in the help. Groups may share a heading.
	name  string
	flags []flag

	// configure completes session.config, before the machine exists.
	configure func() error
	// attach loads the machine and adds hooks. If it fails, the user sees only its
	// error.
	attach func() error
	// start runs after the banner, and before the first instruction.
	start func() error
	// stopped runs after the last instruction, and before the statistics.
	stopped func() error
}

// newGroups returns the flag table. Each stage calls the groups in this order.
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
