package amd64

// This file has the selectors of the rows that have no isa.Op of their own. A row
// needs none to be correct: without one, native code exits and the hart performs
// it. To make a row fast, add its mnemonic and its selector here.
//
// The planner does not rewrite such an instruction, so its operands are as decoded
// and hold whole values. The selector must write all of Rd: a word result needs
// commitExtended, and a single needs NaN boxing. Any source may be Rd, or x0.

// genericSelectors is indexed by mnemonic.
var genericSelectors = map[string]selector{}
