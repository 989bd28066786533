// Package regress has the tests of `rvsim test`, `report` and `compare` as whole
// commands. The work is done by the packages below it, where imports point down:
//
//	report   text, progress, JUnit XML and the web page
//	compare  instruction counts side by side
//	runner   worker processes, verdicts and resuming
//	results  the result file, and merging
//	suite    manifests, directories and shards
package regress
