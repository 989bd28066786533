package native

// enter calls the entry stub with the base register at the flat window.
func enter(window, stub uintptr)
