package sim

import "slices"

// A hookList may be changed by the hooks that it is calling.
type hookList[T any] struct{ entries []*T }

func (l *hookList[T]) all() []*T { return l.entries }

// add appends a hook, and calls changed, if any, then and on its removal.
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
