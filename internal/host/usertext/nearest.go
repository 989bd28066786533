package usertext

import (
	"strings"

	"github.com/agnivade/levenshtein"
)

// maxNameLength bounds the quadratic work of comparing a name with candidates.
const maxNameLength = 256

// Nearest returns the candidate that name most probably misspells or cuts
// short. It reports false if none is close.
func Nearest(name string, candidates []string) (string, bool) {
	if name == "" || len(name) > maxNameLength {
		return "", false
	}
	name = strings.ToLower(name)
	best, bestDistance := "", 2+len(name)/3
	for _, candidate := range candidates {
		lower := strings.ToLower(candidate)
		distance := levenshtein.ComputeDistance(name, lower)
		if len(name) >= 4 && strings.Contains(lower, name) {
			distance = min(distance, 2)
		}
		if distance < bestDistance && distance < len(name) {
			best, bestDistance = candidate, distance
		}
	}
	return best, best != ""
}
