package main

// A kind is a sort of work, with speed targets of its own.
type kind string

const (
	kindCalls     kind = "calls-O0"
	kindInteger   kind = "integer-O2"
	kindFloat     kind = "float"
	kindPaged     kind = "paging"
	kindOnce      kind = "run-once"
	kindNearStore kind = "near-store"
	kindScaling   kind = "scaling"
	kindOther     kind = "other"
)

var kinds = []kind{kindCalls, kindInteger, kindFloat, kindPaged, kindOnce, kindNearStore, kindScaling, kindOther}

// A target is the least speed that a runner should reach, as a multiple of a peer's.
type target struct {
	Runner  string  `json:"runner"`
	Peer    string  `json:"peer"`
	AtLeast float64 `json:"at_least"`
}

var targets = map[kind][]target{
	kindCalls:     {{subject, qemuUser, 3}, {closure, qemuUser, 0.35}},
	kindInteger:   {{subject, qemuUser, 1.2}},
	kindFloat:     {{subject, qemuUser, 3}},
	kindPaged:     {{subject, qemuSystem, 2}},
	kindOnce:      {{subject, qemuUser, 1}},
	kindNearStore: {{subject, farTwin, 0.33}},
}

// integerMeanTarget is for the geometric mean over kindInteger.
var integerMeanTarget = target{subject, qemuUser, 1.8}

// hostGoal is rvsim's ideal time as a multiple of the host's. The table shows it
// beside the measured multiple.
const hostGoal = 1.3

// A targetResult is a target with what was measured.
type targetResult struct {
	target
	Ratio float64 `json:"ratio"`
	Met   bool    `json:"met"`
}

func (t target) judge(ratio float64) targetResult {
	return targetResult{t, ratio, ratio >= t.AtLeast}
}
