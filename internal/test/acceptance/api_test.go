package acceptance

import (
	"go/importer"
	"go/token"
	"go/types"
	"io"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/internal/test/testenv"
)

func TestReleasedGoNamesStay(t *testing.T) {
	packages := loadPackages(t)
	testenv.KeepsReleased(t, "api.txt", func(released []string) []string { return listAPI(packages, released) })
}

// loadPackages returns the types of the module's importable packages, as the
// compiler sees them, sorted by path.
func loadPackages(t *testing.T) (packages []*types.Package) {
	importsByPackage(t) // This reads every source file, so that a change to one reruns the test.
	s := shell{T: t, dir: testenv.Root(t)}
	const format = `{{if ne .Name "main"}}package	{{.ImportPath}}	{{.Export}}{{end}}`
	exports := map[string]string{}
	var paths []string
	for line := range strings.Lines(s.run("go", "list", "-buildvcs=false", "-export", "-f", format, "./...")) {
		if fields := strings.Split(strings.TrimSpace(line), "\t"); len(fields) == 3 && fields[0] == "package" {
			exports[fields[1]], paths = fields[2], append(paths, fields[1])
		}
	}
	compiled := importer.ForCompiler(token.NewFileSet(), "gc", func(path string) (io.ReadCloser, error) { return os.Open(exports[path]) })
	slices.Sort(paths)
	for _, path := range paths {
		pkg, err := compiled.Import(path)
		require.NoError(t, err)
		packages = append(packages, pkg)
	}
	return packages
}
