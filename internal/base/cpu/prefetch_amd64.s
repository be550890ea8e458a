//go:build !purego

#include "textflag.h"

// func Prefetch(addresses []unsafe.Pointer)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVQ  addresses_base+0(FP), SI
	MOVQ  addresses_len+8(FP), CX
	TESTQ CX, CX
	JZ    done

loop:
	MOVQ       (SI), AX
	PREFETCHT0 (AX)
	ADDQ       $8, SI
	DECQ       CX
	JNZ        loop

done:
	RET

// func PrefetchEvery(first unsafe.Pointer, stride, n uintptr)
TEXT ·PrefetchEvery(SB), NOSPLIT, $0-24
	MOVQ  first+0(FP), AX
	MOVQ  stride+8(FP), DX
	MOVQ  n+16(FP), CX
	TESTQ CX, CX
	JZ    done

loop:
	PREFETCHT0 (AX)
	ADDQ       DX, AX
	DECQ       CX
	JNZ        loop

done:
	RET

// func PrefetchSome(first unsafe.Pointer, stride uintptr, bits uint64)
TEXT ·PrefetchSome(SB), NOSPLIT, $0-24
	MOVQ  first+0(FP), AX
	MOVQ  stride+8(FP), DX
	MOVQ  bits+16(FP), CX
	TESTQ CX, CX
	JZ    done

loop:
	TZCNTQ     CX, BX       // BSF on an old processor, which does as well
	IMULQ      DX, BX
	PREFETCHT0 (AX)(BX*1)
	LEAQ       -1(CX), BX
	ANDQ       BX, CX
	JNZ        loop

done:
	RET
