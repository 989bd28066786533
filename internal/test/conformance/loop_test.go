package conformance

import (
	"testing"

	"github.com/stretchr/testify/assert"
	"github.com/stretchr/testify/require"

	"github.com/rvsim-project/rvsim/hart"
	"github.com/rvsim-project/rvsim/internal/state/diagnose"
	"github.com/rvsim-project/rvsim/internal/test/asm"
	"github.com/rvsim-project/rvsim/sim"
)

// retrying repeats an illegal instruction until the word at flag is set.
const retrying = `
	la t0, handler; csrw mtvec, t0; la s0, flag
	first: .word 0xffffffff
	done: nop
	.balign 4; handler: lw t1, 0(s0); bnez t1, done; sw zero, 4(s0); mret
	flag: .word 0, 0`

func TestALoopOfTrapsWaitsForAHookThatMayAct(t *testing.T) {
	for name, attach := range map[string]func(m *sim.Machine, im *asm.Image, act func()){
		"OnTrap": func(m *sim.Machine, _ *asm.Image, act func()) {
			m.OnTrap(func(hart.Trap) bool { act(); return false })
		},
		"OnReach": func(m *sim.Machine, im *asm.Image, act func()) { m.OnReach(im.Symbols["handler"], act) },
		"OnStore": func(m *sim.Machine, im *asm.Image, act func()) {
			m.OnStore(im.Symbols["flag"]+4, 4, func(uint64, int, uint64) { act() })
		},
		"AddInstruction": func(m *sim.Machine, _ *asm.Image, act func()) {
			m.AddInstruction(0xffffffff, 0xffffffff, func(uint32) bool { act(); return false })
		},
		"timers": func(m *sim.Machine, _ *asm.Image, act func()) {
			for i := range uint64(hot) {
				m.OnCount(10*hot+i, act)
			}
		},
	} {
		t.Run(name, func(t *testing.T) {
			onEach(t, func(t *testing.T, xlen int, config sim.Config) {
				config.RunDefaults = true
				image := asm.Must(t, xlen, retrying)
				m := boot(t, config, image)
				defer m.Close()
				calls := 0
				attach(m, image, func() {
					calls++
					if calls == hot {
						require.NoError(t, m.WriteMemory(image.Symbols["flag"], []byte{1}))
					}
				})
				assert.Equal(t, sim.Paused, m.Run(t.Context(), 100*hot).Reason)
			})
		})
	}
}

func TestALoopOfTrapsEndsAtOneCountHoweverItIsRun(t *testing.T) {
	onEach(t, func(t *testing.T, xlen int, config sim.Config) {
		config.RunDefaults = true
		image := asm.Must(t, xlen, retrying)
		whole, stop, _ := runLogged(t, config, image)
		require.Equal(t, sim.Fault, stop.Reason)
		crash, ok := diagnose.MachineOf(whole).Crash()
		require.True(t, ok)
		assert.Equal(t, image.Symbols["first"], crash.Registers.PC)

		// A debugger attaches these hooks, and steps.
		stepped := boot(t, config, image)
		defer stepped.Close()
		diagnose.MachineOf(stepped).IgnoreHooks()
		stepped.OnTrap(func(hart.Trap) bool { return false })
		stepped.OnReach(image.Symbols["handler"], stepped.Pause)
		stepped.Watch(image.Symbols["flag"], 4, sim.WatchLoads)
		for range 100 * hot {
			_, stop = stepped.Step()
			if stop.Reason == sim.Fault {
				break
			}
		}
		assert.Equal(t, whole.Instructions(), stepped.Instructions())

		require.NoError(t, whole.WriteMemory(image.Symbols["flag"], []byte{1}))
		assert.Equal(t, sim.Paused, whole.Run(t.Context(), hot).Reason, "a run may go on after a loop of traps")
	})
}
