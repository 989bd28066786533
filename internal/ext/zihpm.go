package ext

import "strconv"

// Zihpm has the hardware performance counters. They count no event, so they and
// their event selectors are zero.
var Zihpm = &Extension{
	Name: "zihpm", Version: "2.0", Always: true,
	Implies:  []string{"zicsr"},
	MoreCSRs: hpmCSRs,
}

func init() { register(Zihpm) }

func hpmCSRs() []CSR {
	const first, last, rowsEach = 3, 31, 5
	all := make([]CSR, 0, (last-first+1)*rowsEach)
	for i := uint16(first); i <= last; i++ {
		n := strconv.Itoa(int(i))
		all = appendCounters(all, counter{name: "hpmcounter" + n, number: csrCycle + i}, counter{name: "mhpmcounter" + n, number: csrMcycle + i})
		all = append(all, CSR{Name: "mhpmevent" + n, Number: csrMcountinhibit + i})
	}
	return all
}
