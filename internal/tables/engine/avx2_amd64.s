//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// This follows locateAVX512 step by step. Tags and bucket numbers fit in the low
// half of a lane, so 32-bit instructions stand in for missing 64-bit ones.

#define SPLAT(word, y) \
	MOVQ         word, AX; \
	VMOVQ        AX, X0; \
	VPBROADCASTQ X0, y

#define GATHER(address, y) \
	VPCMPEQQ   Y5, Y5, Y5; \
	VPXOR      y, y, y; \
	VPGATHERQQ Y5, address, y

#define TAG(y) \
	VPSRLQ  $const_TagShift, Y0, y; \
	VPMAXUD Y9, y, y

#define FIRST(y) \
	VPMULUDQ Y11, y, y; \
	VPMULUDQ Y7, y, y; \
	VPSRLQ   $32, y, y

#define ADDRESSES(y, words, buckets) \
	VPSLLQ   $3, y, y; \
	VPADDQ   Y6, y, Y4; \
	VMOVDQU  Y4, (words)(DI); \
	VPMULUDQ Y14, y, y; \
	VMOVDQU  y, (buckets)(DI)

// func locateAVX2(b *Batch, directory *view, shards, buckets, slotSize uintptr)
TEXT ·locateAVX2(SB), NOSPLIT, $0-40
	MOVQ b+0(FP), DI
	MOVQ directory+8(FP), BX
	LEAQ (8*const_BatchKeys)(DI), CX
	SPLAT($2, Y9)
	SPLAT($const_spread, Y11)
	SPLAT($1, Y12)
	SPLAT(shards+16(FP), Y13)
	SPLAT(buckets+24(FP), Y7)
	SPLAT(slotSize+32(FP), Y14)

buckets:
	VMOVDQU  Batch_Hashes(DI), Y0
	VPMULUDQ Y13, Y0, Y1
	VPSRLQ   $32, Y1, Y1
	VPSLLQ   $view_shift, Y1, Y1
	GATHER(view_words(BX)(Y1*1), Y6)
	GATHER(view_slots(BX)(Y1*1), Y8)
	VMOVDQU  Y8, Batch_Slots(DI)

	// The first buckets go to Y0, and the others to Y2.
	TAG(Y2)
	FIRST(Y0)
	FIRST(Y2)
	VPOR     Y12, Y2, Y2
	VPSUBD   Y0, Y2, Y2
	VPADDD   Y7, Y2, Y3
	VPMINUD  Y3, Y2, Y2

	ADDRESSES(Y0, Batch_words, Batch_buckets)
	ADDRESSES(Y2, Batch_words1, Batch_buckets1)
	PREFETCH4(Batch_words)
	PREFETCH4(Batch_words1)
	ADDQ $32, DI
	CMPQ DI, CX
	JB   buckets

	MOVQ  b+0(FP), DI
	XORQ  BX, BX
	SPLAT($0x0101010101010101, Y10)
	VPXOR Y13, Y13, Y13

slots:
	VMOVDQU Batch_Hashes(DI), Y0
	VMOVDQU Batch_words(DI), Y1
	VMOVDQU Batch_words1(DI), Y2
	GATHER((BX)(Y1*1), Y3)
	GATHER((BX)(Y2*1), Y4)

	// Y3 and Y4 get ones in each byte that matches.
	TAG(Y0)
	VPMULUDQ Y10, Y0, Y0
	VPSHUFD  $0xa0, Y0, Y0 // the low half of each lane to both halves
	VPCMPEQB Y0, Y3, Y3
	VPCMPEQB Y0, Y4, Y4

	// Y4 and Y5 get the matches and the slots of the first bucket that has a
	// match, and Y6 marks the keys for which neither has.
	VPCMPEQQ  Y13, Y3, Y6
	VMOVDQU   Batch_buckets(DI), Y5
	VPBLENDVB Y6, Batch_buckets1(DI), Y5, Y5
	VPBLENDVB Y6, Y4, Y3, Y4
	VPCMPEQQ  Y13, Y4, Y6

	VPSUBQ   Y12, Y4, Y3
	VPANDN   Y3, Y4, Y3
	VPAND    Y10, Y3, Y3
	VPSADBW  Y13, Y3, Y3
	VPMULUDQ Y14, Y3, Y3
	VPADDQ   Y3, Y5, Y5
	VPADDQ   Batch_Slots(DI), Y5, Y5
	VPANDN   Y5, Y6, Y5
	VMOVDQU  Y5, Batch_Slots(DI)

	VPBLENDVB Y6, Y1, Y5, Y1
	VMOVDQU   Y1, Batch_wanted(DI)
	PREFETCH4(Batch_wanted)
	ADDQ      $32, DI
	CMPQ      DI, CX
	JB        slots
	VZEROUPPER
	RET
