package semihost

import "os"

// openFlags is one library's numbering of the flags of open.
type openFlags struct{ append, create, truncate, exclusive int }

var (
	newlibFlags = openFlags{append: 0x8, create: 0x200, truncate: 0x400, exclusive: 0x800}
	linuxFlags  = openFlags{append: 0x400, create: 0x40, truncate: 0x200, exclusive: 0x80}
)

// host translates the guest's flags into those of os.OpenFile.
func (o openFlags) host(guest int) (int, error) {
	const accessMode = 3
	if guest&accessMode == accessMode {
		return 0, eINVAL
	}
	flags := [...]int{os.O_RDONLY, os.O_WRONLY, os.O_RDWR}[guest&accessMode]
	for _, f := range [...]struct{ guest, host int }{
		{o.append, os.O_APPEND}, {o.create, os.O_CREATE}, {o.truncate, os.O_TRUNC}, {o.exclusive, os.O_EXCL},
	} {
		if guest&f.guest != 0 {
			flags |= f.host
		}
	}
	return flags, nil
}

// only picks the numbering o, whatever the flags are.
func (o openFlags) only(int) openFlags { return o }

// unlessClearlyOther picks the numbering of a system call's flags. newlib passes flags in
// its own numbering, and assembly programs use Linux's. The flags of every fopen mode that
// writes show which numbering they are in. For other flags it picks o.
func (o openFlags) unlessClearlyOther(guest int) openFlags {
	createTruncate := newlibFlags.create | newlibFlags.truncate
	switch {
	case guest&linuxFlags.create != 0:
		return linuxFlags
	case guest&newlibFlags.append != 0, guest&createTruncate == createTruncate:
		return newlibFlags
	}
	return o
}
