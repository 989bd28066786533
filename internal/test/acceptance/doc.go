// Package acceptance holds the tests of the product as a whole: its layers, its
// limits, its memory over long runs, its packages and its other hosts.
package acceptance
