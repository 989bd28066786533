package x86

import (
	"encoding/hex"
	"testing"

	"github.com/stretchr/testify/assert"
)

// The bytes are what GNU as makes of the text.
func TestEncodings(t *testing.T) {
	var a Assembler
	for _, row := range []struct {
		text, bytes string
		emit        func()
	}{
		{"{load} mov ebx, r9d", "418bd9", func() { a.Mov(4, RBX, R(R9)) }},
		{"mov r13, [r14-0x10000]", "4d8bae0000ffff", func() { a.Mov(8, R13, At(R14, -0x10000)) }},
		{"mov eax, [rbp]", "8b4500", func() { a.Mov(4, RAX, At(RBP, 0)) }},
		{"mov eax, [r13]", "418b4500", func() { a.Mov(4, RAX, At(R13, 0)) }},
		{"mov eax, [rsp]", "8b0424", func() { a.Mov(4, RAX, At(RSP, 0)) }},
		{"mov eax, [r12+127]", "418b44247f", func() { a.Mov(4, RAX, At(R12, 127)) }},
		{"mov eax, [rdx+128]", "8b8280000000", func() { a.Mov(4, RAX, At(RDX, 100).Plus(28)) }},
		{"mov rcx, [r14+r12-128]", "4b8b4c2680", func() { a.Mov(8, RCX, Indexed(R14, R12, 1, -128)) }},
		{"mov edx, [r14+rdx*2+0x12345]", "418b945645230100", func() { a.Mov(4, RDX, Indexed(R14, RDX, 2, 0x12345)) }},
		{"mov [r14+rbp], sil", "4188342e", func() { a.Store(1, Indexed(R14, RBP, 1, 0), RSI) }},
		{"mov [rdx], bpl", "40882a", func() { a.Store(1, At(RDX, 0), RBP) }},
		{"mov [rdx], bl", "881a", func() { a.Store(1, At(RDX, 0), RBX) }},
		{"mov [rdx+2], r8w", "6644894202", func() { a.Store(2, At(RDX, 2), R8) }},
		{"mov [rdx], rdi", "48893a", func() { a.Store(8, At(RDX, 0), RDI) }},
		{"mov byte ptr [rdx], 0x34", "c60234", func() { a.StoreImm(1, At(RDX, 0), 0x1234) }},
		{"mov word ptr [rdx], -2", "66c702feff", func() { a.StoreImm(2, At(RDX, 0), -2) }},
		{"mov qword ptr [r14], -1", "49c706ffffffff", func() { a.StoreImm(8, At(R14, 0), -1) }},
		{"mov r9d, 0x80000000", "41b900000080", func() { a.MovImm(R9, 1<<31) }},
		{"mov rax, -5", "48c7c0fbffffff", func() { a.MovImm(RAX, 1<<64-5) }},
		{"movabs r10, 0x100000000", "49ba0000000001000000", func() { a.MovImm(R10, 1<<32) }},
		{"movzx eax, dil", "400fb6c7", func() { a.Movzx(RAX, 1, R(RDI)) }},
		{"movzx esi, word ptr [rdx]", "0fb732", func() { a.Movzx(RSI, 2, At(RDX, 0)) }},
		{"{load} mov esi, esi", "8bf6", func() { a.Movzx(RSI, 4, R(RSI)) }},
		{"movsx ebx, bpl", "400fbedd", func() { a.Movsx(4, RBX, 1, R(RBP)) }},
		{"movsx r8, word ptr [rdx]", "4c0fbf02", func() { a.Movsx(8, R8, 2, At(RDX, 0)) }},
		{"movsxd rdi, r11d", "4963fb", func() { a.Movsx(8, RDI, 4, R(R11)) }},
		{"mov edi, [rax]", "8b38", func() { a.Movsx(4, RDI, 4, At(RAX, 0)) }},
		{"lea ebx, [r13+rax*8]", "418d5cc500", func() { a.Lea(4, RBX, Indexed(R13, RAX, 8, 0)) }},
		{"{load} add rsi, r8", "4903f0", func() { a.Op(ADD, 8, RSI, R(R8)) }},
		{"xor ecx, [rax]", "3308", func() { a.Op(XOR, 4, RCX, At(RAX, 0)) }},
		{"or [rax], r9", "4c0908", func() { a.OpTo(OR, 8, At(RAX, 0), R9) }},
		{"cmp [r14+rax], r14b", "45383406", func() { a.OpTo(CMP, 1, Indexed(R14, RAX, 1, 0), R14) }},
		{"sub r15, 127", "4983ef7f", func() { a.OpImm(SUB, 8, R(R15), 127) }},
		{"sub r15, 128", "4981ef80000000", func() { a.OpImm(SUB, 8, R(R15), 128) }},
		{"and edx, -128", "83e280", func() { a.OpImm(AND, 4, R(RDX), -128) }},
		{"cmp byte ptr [rax], 0", "803800", func() { a.OpImm(CMP, 1, At(RAX, 0), 0) }},
		{"cmp word ptr [rax], -1", "668338ff", func() { a.OpImm(CMP, 2, At(RAX, 0), -1) }},
		{"test [r14+8], rbx", "49855e08", func() { a.Test(8, At(R14, 8), RBX) }},
		{"test sil, 3", "40f6c603", func() { a.TestImm(1, R(RSI), 3) }},
		{"test rdx, -4089", "48f7c207f0ffff", func() { a.TestImm(8, R(RDX), -4089) }},
		{"shl r8d, 5", "41c1e005", func() { a.ShiftImm(SHL, 4, R(R8), 5) }},
		{"shr rbx, 32", "48c1eb20", func() { a.ShiftImm(SHR, 8, R(RBX), 32) }},
		{"sar rax, 6", "48c1f806", func() { a.ShiftImm(SAR, 8, R(RAX), 6) }},
		{"shlx eax, [r14], r9d", "c4c231f706", func() { a.Shiftx(SHL, 4, RAX, At(R14, 0), R9) }},
		{"shrx r8, rbx, rax", "c462fbf7c3", func() { a.Shiftx(SHR, 8, R8, R(RBX), RAX) }},
		{"sarx esi, r13d, ecx", "c4c272f7f5", func() { a.Shiftx(SAR, 4, RSI, R(R13), RCX) }},
		{"rorx eax, edx, 7", "c4e37bf0c207", func() { a.Rorx(4, RAX, R(RDX), 7) }},
		{"rorx r9, r10, 63", "c443fbf0ca3f", func() { a.Rorx(8, R9, R(R10), 63) }},
		{"imul r10d, ebp", "440fafd5", func() { a.Imul(4, R10, R(RBP)) }},
		{"imul rax, rbx, 1000", "4869c3e8030000", func() { a.ImulImm(8, RAX, R(RBX), 1000) }},
		{"neg eax", "f7d8", func() { a.Unary(NEG, 4, R(RAX)) }},
		{"mul r8", "49f7e0", func() { a.Unary(MUL, 8, R(R8)) }},
		{"imul qword ptr [r14]", "49f72e", func() { a.Unary(IMUL, 8, At(R14, 0)) }},
		{"div esi", "f7f6", func() { a.Unary(DIV, 4, R(RSI)) }},
		{"idiv rdi", "48f7ff", func() { a.Unary(IDIV, 8, R(RDI)) }},
		{"cdq", "99", func() { a.SpreadSign(4) }},
		{"cqo", "4899", func() { a.SpreadSign(8) }},
		{"setb dil", "400f92c7", func() { a.Setcc(Below, RDI) }},
		{"setg al", "0f9fc0", func() { a.Setcc(Less.Swapped(), RAX) }},
		{"setae r8b", "410f93c0", func() { a.Setcc(BelowOrEqual.Swapped(), R8) }},
		{"cmovne r15, rdx", "4c0f45fa", func() { a.Cmov(Equal.Not(), 8, R15, R(RDX)) }},
		{"jmp rdx", "ffe2", func() { a.JmpTo(R(RDX)) }},
		{"call [r14+8]", "41ff5608", func() { a.CallTo(At(R14, 8)) }},
		{"ret", "c3", func() { a.Ret() }},
		{"push 0x2001", "6801200000", func() { a.PushImm(0x2001) }},
		{"pop qword ptr [r14]", "418f06", func() { a.Pop(At(R14, 0)) }},
		{"1: jne 1b", "75fe", func() { a.Jcc(NotEqual, a.Here()) }},
		{"1: jmp 1b", "ebfe", func() { a.Jmp(a.Here()) }},
		{"1: call 1b", "e8fbffffff", func() { a.Call(a.Here()) }},
		{"1: lea r9, [rip+1b]", "4c8d0df9ffffff", func() { a.LeaLabel(R9, a.Here()) }},
		{"{disp32} jp 1f; ret; 1:", "0f8a01000000c3", func() { l := a.NewLabel(); a.Jcc(Parity, l); a.Ret(); a.Bind(l) }},
		{"{load} vmovaps xmm2, xmm15", "c4c17828d7", func() { a.V(VMOVAPS, 2, 0, R(15)) }},
		{"vandps xmm1, xmm9, [r14]", "c4c130540e", func() { a.V(VANDPS, 1, 9, At(R14, 0)) }},
		{"vorps xmm8, xmm8, xmm1", "c53856c1", func() { a.V(VORPS, 8, 8, R(1)) }},
		{"vxorps xmm0, xmm3, xmm1", "c5e057c1", func() { a.V(VXORPS, 0, 3, R(1)) }},
		{"vmovd xmm3, esi", "c5f96ede", func() { a.V(VMOVD, 3, 0, R(RSI)) }},
		{"vmovq xmm3, r8", "c4c1f96ed8", func() { a.V(VMOVD.Wide(8), 3, 0, R(R8)) }},
		{"vmovq rax, xmm12", "c461f97ee0", func() { a.V(VMOVDStore.Wide(8), 12, 0, R(RAX)) }},
		{"vpextrd eax, xmm10, 1", "c4637916d001", func() { a.VImm(VPEXTRD, 10, 0, R(RAX), 1) }},
		{"vmovss xmm2, [r14+r9+4]", "c4817a10540e04", func() { a.V(VMOVSS, 2, 0, Indexed(R14, R9, 1, 4)) }},
		{"vmovsd [rdx], xmm11", "c57b111a", func() { a.V(VMOVSSStore.Format(8), 11, 0, At(RDX, 0)) }},
		{"vcvtsi2sd xmm2, xmm1, rax", "c4e1f32ad0", func() { a.V(VCVTSI2SS.Format(8).Wide(8), 2, 1, R(RAX)) }},
		{"vcvttss2si eax, xmm4", "c5fa2cc4", func() { a.V(VCVTTSS2SI, RAX, 0, R(4)) }},
		{"vcvtsd2si rax, xmm4", "c4e1fb2dc4", func() { a.V(VCVTSS2SI.Format(8).Wide(8), RAX, 0, R(4)) }},
		{"vcvtsd2ss xmm2, xmm1, xmm3", "c5f35ad3", func() { a.V(VCVTSS2SD.Format(8), 2, 1, R(3)) }},
		{"vsqrtsd xmm2, xmm3, xmm3", "c5e351d3", func() { a.V(VSQRTSS.Format(8), 2, 3, R(3)) }},
		{"vaddss xmm2, xmm3, xmm4", "c5e258d4", func() { a.V(VADDSS.Format(4), 2, 3, R(4)) }},
		{"vsubsd xmm2, xmm3, xmm4", "c5e35cd4", func() { a.V(VSUBSS.Format(8), 2, 3, R(4)) }},
		{"vmulsd xmm2, xmm3, xmm14", "c4c16359d6", func() { a.V(VMULSS.Format(8), 2, 3, R(14)) }},
		{"vdivss xmm2, xmm3, xmm4", "c5e25ed4", func() { a.V(VDIVSS, 2, 3, R(4)) }},
		{"vminss xmm2, xmm3, xmm4", "c5e25dd4", func() { a.V(VMINSS, 2, 3, R(4)) }},
		{"vmaxss xmm2, xmm3, xmm4", "c5e25fd4", func() { a.V(VMAXSS, 2, 3, R(4)) }},
		{"vcmplesd xmm0, xmm3, xmm4", "c5e3c2c402", func() { a.VImm(VCMPSS.Format(8), 0, 3, R(4), CmpLE) }},
		{"vroundsd xmm1, xmm3, xmm3, 9", "c4e3610bcb09", func() { a.VImm(VROUNDSS.Format(8), 1, 3, R(3), RoundQuietly|1) }},
		{"vroundss xmm1, xmm12, xmm12, 2", "c4c3190acc02", func() { a.VImm(VROUNDSS, 1, 12, R(12), 2) }},
		{"vucomiss xmm2, xmm2", "c5f82ed2", func() { a.V(VUCOMISS.Format(4), 2, 0, R(2)) }},
		{"vucomisd xmm2, xmm2", "c5f92ed2", func() { a.V(VUCOMISS.Format(8), 2, 0, R(2)) }},
		{"vfmadd231sd xmm0, xmm2, xmm3", "c4e2e9b9c3", func() { a.V(VFMADD231SS.Format(8), 0, 2, R(3)) }},
		{"vfmsub231ss xmm0, xmm2, xmm3", "c4e269bbc3", func() { a.V(VFMSUB231SS.Format(4), 0, 2, R(3)) }},
		{"vfnmadd231ss xmm0, xmm2, xmm3", "c4e269bdc3", func() { a.V(VFNMADD231SS, 0, 2, R(3)) }},
		{"vfnmsub231sd xmm0, xmm2, xmm3", "c4e2e9bfc3", func() { a.V(VFNMSUB231SS.Format(8), 0, 2, R(3)) }},
		{"vldmxcsr [r14]", "c4c178ae16", func() { a.Ldmxcsr(At(R14, 0)) }},
		{"vstmxcsr [rax]", "c5f8ae18", func() { a.Stmxcsr(At(RAX, 0)) }},
	} {
		a.Reset()
		row.emit()
		assert.Equal(t, row.bytes, hex.EncodeToString(a.Finish()), row.text)
	}
}

func TestAlignPadsToTheNextMultiple(t *testing.T) {
	for length := range 65 {
		var a Assembler
		for range length {
			a.Ret()
		}
		a.Align(32)
		assert.Equal(t, (length+31)/32*32, a.Len())
	}
}

func TestAJumpBackIsShortOnlyIfItReaches(t *testing.T) {
	for gap, want := range map[int]string{126: "eb80", 127: "e97cffffff"} {
		var a Assembler
		start := a.Here()
		for range gap {
			a.Ret()
		}
		a.Jmp(start)
		assert.Equal(t, want, hex.EncodeToString(a.Finish()[gap:]))
	}
}
