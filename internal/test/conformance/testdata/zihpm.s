# Zihpm. The specification lets a counter and its event selector be read-only zero.

test every counter and event selector stays zero
	li a0, -1
	each 3 31 csrw mhpmevent{n}, a0; csrw mhpmcounter{n}, a0    => mhpmevent{n}=0, mhpmcounter{n}=0, hpmcounter{n}=0
	each 3 31 rv32 csrw mhpmcounter{n}h, a0                     => mhpmcounter{n}h=0, hpmcounter{n}h=0
