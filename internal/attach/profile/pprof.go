package profile

import (
	"cmp"
	"compress/gzip"
	"io"
	"math"
)

// pprofComment changes when samples or frames change their meaning.
const pprofComment = "rvsim profile, version 1"

// These are the field numbers of pprof's profile.proto.
const (
	profileSampleType, profileSample, profileMapping, profileLocation, profileFunction = 1, 2, 3, 4, 5
	profileString, profilePeriodType, profilePeriod, profileComment                    = 6, 11, 12, 13

	valueType, valueUnit        = 1, 2
	sampleLocation, sampleValue = 1, 2

	mappingID, mappingStart, mappingLimit, mappingFile                         = 1, 2, 3, 5
	mappingHasFunctions, mappingHasFiles, mappingHasLines, mappingHasInlinings = 7, 8, 9, 10

	locationID, locationMapping, locationAddress, locationLine = 1, 2, 3, 4
	lineFunction, lineNumber                                   = 1, 2

	functionID, functionName, functionSystemName, functionFile, functionStartLine = 1, 2, 3, 4, 5
)

// WritePprof writes a profile with one sample for each address. It has no call
// stacks, other than those of inlining.
func WritePprof(w io.Writer, counts Counts, programs []*Program) error {
	b := &pprofBuilder{strings: map[string]uint64{}, functions: map[function]uint64{}}
	b.intern("")
	unit := message{}.number(valueType, b.intern("instructions")).number(valueUnit, b.intern("count"))
	comment := b.intern(pprofComment)
	b.out = b.out.bytes(profileSampleType, unit).bytes(profilePeriodType, unit).number(profilePeriod, 1).number(profileComment, comment)

	for i, all := range locate(counts, programs) {
		var p *Program
		if i < len(programs) {
			p = programs[i]
		} else if len(all) == 0 {
			break
		}
		mapping := uint64(i + 1)
		b.addMapping(mapping, p)
		for _, s := range all {
			b.addSample(mapping, p, s)
		}
	}
	z := gzip.NewWriter(w)
	_, err := z.Write(b.out)
	return cmp.Or(err, z.Close())
}

type pprofBuilder struct {
	out       message
	strings   map[string]uint64
	functions map[function]uint64
	locations uint64
}

func (b *pprofBuilder) intern(s string) uint64 {
	index, ok := b.strings[s]
	if !ok {
		index = uint64(len(b.strings))
		b.strings[s], b.out = index, b.out.bytes(profileString, []byte(s))
	}
	return index
}

// addMapping adds a program's mapping. The mapping spans all addresses, which tells pprof
// that nothing was relocated. It claims to have every kind of detail, so that pprof does
// not look for more with the host's tools.
func (b *pprofBuilder) addMapping(id uint64, p *Program) {
	m := message{}.number(mappingID, id).number(mappingStart, 0).number(mappingLimit, math.MaxUint64)
	if p != nil {
		m = m.number(mappingFile, b.intern(printable(p.path)))
	}
	for _, field := range []int{mappingHasFunctions, mappingHasFiles, mappingHasLines, mappingHasInlinings} {
		m = m.number(field, 1)
	}
	b.out = b.out.bytes(profileMapping, m)
}

func (b *pprofBuilder) addSample(mapping uint64, p *Program, s site) {
	b.locations++
	location := message{}.number(locationID, b.locations).number(locationMapping, mapping).number(locationAddress, s.pc)
	at, scope := s.position, s.scope
	for ; scope != nil && scope.caller != nil; at, scope = scope.call, scope.caller {
		location = location.bytes(locationLine, b.line(scope.function, at))
	}
	outer := function{name: Unknown}
	if scope != nil {
		outer = scope.function
	}
	if p != nil {
		if symbol := p.symbolAt(s.addr); symbol != Unknown {
			outer.name = symbol
		}
	}
	location = location.bytes(locationLine, b.line(outer, at))
	b.out = b.out.bytes(profileLocation, location).bytes(profileSample, message{}.number(sampleLocation, b.locations).number(sampleValue, s.count))
}

// line returns a Line message. pprof records the file with the function, so a position in
// another file than the function's gets a Function message of its own.
func (b *pprofBuilder) line(f function, at position) message {
	if at.file != "" && at.file != f.declared.file {
		f.declared = position{file: at.file}
	}
	id, ok := b.functions[f]
	if !ok {
		id = uint64(len(b.functions) + 1)
		// pprof demangles a name that is the same as the system name.
		name, file := b.intern(cmp.Or(f.name, Unknown)), b.intern(f.declared.file)
		b.functions[f], b.out = id, b.out.bytes(profileFunction, message{}.number(functionID, id).number(functionName, name).
			number(functionSystemName, name).number(functionFile, file).number(functionStartLine, uint64(f.declared.line)))
	}
	return message{}.number(lineFunction, id).number(lineNumber, uint64(at.line))
}
