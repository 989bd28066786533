package ext

// This file knows the standard names that have no rows, so that a message can
// tell them from misspellings. A name here is ignored once a file registers it.

import (
	"fmt"
	"slices"
	"strings"

	"github.com/rvsim-project/rvsim/internal/host/usertext"
)

var (
	// missing holds ratified extensions.
	missing = strings.Fields(`
		b h q v
		za64rs za128rs zabha zacas zalasr zama16b zawrs
		zba zbb zbc zbkb zbkc zbkx zbs
		zcb zce zclsd zcmop zcmp zcmt
		zdinx zfa zfbfmin zfh zfhmin zfinx zhinx zhinxmin
		zic64b zicbom zicbop zicboz ziccamoa ziccamoc ziccid ziccif zicclsm ziccrse zicfilp zicfiss
		zihintntl zihintpause zilsd zimop
		zk zkn zknd zkne zknh zkr zks zksed zksh zkt ztso
		zvbb zvbc zve32f zve32x zve64d zve64f zve64x zvfbfmin zvfbfwma zvfh zvfhmin
		zvkb zvkg zvkn zvknc zvkned zvkng zvknha zvknhb zvks zvksc zvksed zvksg zvksh zvkt
		zvl32b zvl64b zvl128b zvl256b zvl512b zvl1024b zvl2048b zvl4096b zvl8192b zvl16384b zvl32768b zvl65536b
		sdtrig sha shcounterenw shgatpa shlcofideleg shtvala shvsatpa shvstvala shvstvecd
		smcdeleg smcntrpmf smcsrind smctr smdbltrp smepmp smmpm smnpm smrnmi smstateen
		ssccfg ssccptr sscofpmf sscounterenw sscsrind ssctr ssdbltrp ssnpm sspm ssqosid
		ssstateen ssstrict sstc sstvala sstvecd ssu64xl supm
		sv57 svade svadu svinval svnapot svpbmt svrsw60t59b svvptc`)

	// drafts were never ratified, and leftOut is the CLIC, the AIA and debug mode.
	drafts  = strings.Fields("p zbe zbf zbm zbp zbr zbt zbpbo zpn zpsfoperand zvamo zvediv zvlsseg zvqmac")
	leftOut = strings.Fields("sdext smaia smclic ssaia ssclic")

	missingProfiles = strings.Fields("rva20u64 rva20s64 rva22u64 rva22s64 rva23u64 rva23s64 rvb23u64 rvb23s64")
)

// unknownExtension returns the error for a term that rvsim has no extension for.
func unknownExtension(t term) error {
	name := t.name
	switch {
	case slices.Contains(missing, name) && strings.HasPrefix(t.version, "0"):
		return fmt.Errorf("version %s of %s is a draft, and rvsim implements only ratified extensions", t.dottedVersion(), Title(name))
	case slices.Contains(missing, name):
		return fmt.Errorf("rvsim does not implement the %s extension", Title(name))
	case slices.Contains(drafts, name):
		return fmt.Errorf("%s is a draft, and rvsim implements only ratified extensions", Title(name))
	case slices.Contains(leftOut, name):
		return fmt.Errorf("rvsim does not implement %s: it has no CLIC, AIA or debug mode", Title(name))
	}
	// After an underscore, an unknown letter is most likely in a long name whose start is wrong.
	if len(name) == 1 && t.word != "" {
		name = t.word
	}
	var names []string
	for _, e := range extensions {
		if !e.Mode {
			names = append(names, e.Name)
		}
	}
	// Swapped letters count as two edits, and many names are only two edits apart.
	// So a name with the same letters goes first, and wins a tie.
	sorted := func(word string) string { return string(slices.Sorted(slices.Values([]byte(word)))) }
	sameLetters := slices.DeleteFunc(slices.Clone(names), func(other string) bool { return sorted(other) != sorted(name) })
	if nearest, ok := usertext.Nearest(name, append(sameLetters, names...)); ok {
		return fmt.Errorf("unknown extension %q; did you mean %s?", name, nearest)
	}
	return fmt.Errorf("unknown extension %q; rvsim has %s", name, strings.Join(names, ", "))
}

// HasCompiledInstructions reports whether compilers emit instructions of an
// extension that rvsim lacks. Hints, CSRs and guarantees do a program no harm.
func HasCompiledInstructions(name string) bool {
	inFamily := func(prefix string) bool { return strings.HasPrefix(name, prefix) }
	return slices.Contains([]string{"b", "q", "v", "zabha", "zacas", "zcb", "zcmp", "zcmt", "zdinx"}, name) ||
		slices.ContainsFunc([]string{"zb", "zf", "zkn", "zks", "zve"}, inFamily)
}
