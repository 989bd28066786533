package sim

import "slices"

// A hookList is a list of hooks that is copied on write, so a hook may add or remove hooks
// while the list is being called.
type hookList[T any] struct{ entries []*T }

func (l *hookList[T]) all() []*T { return l.entries }

// add appends a hook. Unless changed is nil, it is called now and when the hook is removed.
func (l *hookList[T]) add(hook T, changed func()) (remove func()) {
	if changed == nil {
		changed = func() {}
	}
	l.entries = append(slices.Clip(l.entries), &hook)
	changed()
	return func() {
		if i := slices.Index(l.entries, &hook); i >= 0 {
			l.entries = slices.Delete(slices.Clone(l.entries), i, i+1)
			changed()
		}
	}
}
