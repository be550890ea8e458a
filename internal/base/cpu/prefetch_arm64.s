//go:build !purego

#include "textflag.h"

// func Prefetch(addresses []unsafe.Pointer)
TEXT ·Prefetch(SB), NOSPLIT, $0-24
	MOVD addresses_base+0(FP), R0
	MOVD addresses_len+8(FP), R1
	CBZ  R1, done

loop:
	MOVD.P 8(R0), R2
	PRFM   (R2), PLDL1KEEP
	SUB    $1, R1
	CBNZ   R1, loop

done:
	RET

// func PrefetchEvery(first unsafe.Pointer, stride, n uintptr)
TEXT ·PrefetchEvery(SB), NOSPLIT, $0-24
	MOVD first+0(FP), R0
	MOVD stride+8(FP), R2
	MOVD n+16(FP), R1
	CBZ  R1, done

loop:
	PRFM (R0), PLDL1KEEP
	ADD  R2, R0
	SUB  $1, R1
	CBNZ R1, loop

done:
	RET

// func PrefetchSome(first unsafe.Pointer, stride uintptr, bits uint64)
TEXT ·PrefetchSome(SB), NOSPLIT, $0-24
	MOVD first+0(FP), R0
	MOVD stride+8(FP), R2
	MOVD bits+16(FP), R1
	CBZ  R1, done

loop:
	RBIT R1, R3
	CLZ  R3, R3
	MADD R2, R0, R3, R3
	PRFM (R3), PLDL1KEEP
	SUB  $1, R1, R3
	AND  R3, R1
	CBNZ R1, loop

done:
	RET
