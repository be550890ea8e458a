//go:build !purego

#include "go_asm.h"
#include "textflag.h"
#include "vector_amd64.h"

// SPLAT copies a word to every lane of z.
#define SPLAT(word, z) \
	MOVQ         word, AX; \
	VPBROADCASTQ AX, z

// GATHER loads each lane of z from its own address. Zeroing z first cuts the
// dependency on its old contents.
#define GATHER(address, z) \
	KXNORB     K0, K0, K1; \
	VPXORQ     z, z, z; \
	VPGATHERQQ address, K1, z

// FOLD multiplies Z0 by c, whose high halves are cHigh, and leaves in Z0 the
// exclusive or of the product's two words. It is long multiplication in 32-bit
// digits, since no instruction gives the high word. Z20 masks a digit.
#define FOLD(c, cHigh) \
	VPSRLQ     $32, Z0, Z1; \
	VPMULUDQ   c, Z0, Z2; \
	VPMULUDQ   cHigh, Z0, Z3; \
	VPMULUDQ   c, Z1, Z4; \
	VPMULUDQ   cHigh, Z1, Z0; \
	VPSRLQ     $32, Z2, Z5; \
	VPADDQ     Z5, Z3, Z3; \
	VPANDQ     Z20, Z3, Z5; \
	VPADDQ     Z5, Z4, Z4; \
	VPSRLQ     $32, Z3, Z3; \
	VPSRLQ     $32, Z4, Z5; \
	VPADDQ     Z3, Z0, Z0; \
	VPADDQ     Z5, Z0, Z0; \
	VPSLLQ     $32, Z4, Z4; \
	VPANDQ     Z20, Z2, Z2; \
	VPTERNLOGQ $0x96, Z4, Z2, Z0

// func mixAVX512(b *Batch, keys unsafe.Pointer, size uintptr, key0, key1 uint64)
TEXT ·mixAVX512(SB), NOSPLIT, $0-40
	MOVQ   b+0(FP), DI
	MOVQ   keys+8(FP), SI
	MOVQ   size+16(FP), BX
	SPLAT(key0+24(FP), Z16)
	SPLAT(key1+32(FP), Z17)
	SPLAT($const_mixConstant, Z18)
	SPLAT($0xffffffff, Z20)
	VPSRLQ $32, Z17, Z21
	VPSRLQ $32, Z18, Z22
	XORQ   CX, CX

next:
	CMPQ      BX, $8
	JNE       narrow
	VMOVDQU64 (SI)(CX*8), Z0
	JMP       mix

narrow:
	VPMOVZXDQ (SI)(CX*4), Z0

mix:
	VPXORQ    Z16, Z0, Z0
	FOLD(Z17, Z21)
	FOLD(Z18, Z22)
	VMOVDQU64 Z0, Batch_Hashes(DI)(CX*8)
	ADDQ      $8, CX
	CMPQ      CX, $const_BatchKeys
	JB        next
	VZEROUPPER
	RET

// TAG leaves in z the tags of the hashes in Z0. Z16 holds the least tag.
#define TAG(z) \
	VPSRLQ  $const_TagShift, Z0, z; \
	VPMAXUQ Z16, z, z

// FIRST is Index.First of z, in place. Z18 holds spread, and Z7 the buckets. Each
// multiplication takes just the low half of a lane.
#define FIRST(z) \
	VPMULUDQ Z18, z, z; \
	VPMULUDQ Z7, z, z; \
	VPSRLQ   $32, z, z

// ADDRESSES stores the addresses of the tags of the buckets in z, and the offsets of their slots.
#define ADDRESSES(z, words, buckets) \
	VPSLLQ    $3, z, z; \
	VPADDQ    Z6, z, Z4; \
	VMOVDQU64 Z4, (words)(DI); \
	VPMULLQ   Z21, z, z; \
	VMOVDQU64 z, (buckets)(DI)

// func locateAVX512(b *Batch, directory *view, shards, buckets, slotSize uintptr)
TEXT ·locateAVX512(SB), NOSPLIT, $0-40
	MOVQ b+0(FP), DI
	MOVQ directory+8(FP), BX
	LEAQ (8*const_BatchKeys)(DI), CX
	SPLAT($2, Z16)
	SPLAT($const_spread, Z18)
	SPLAT($1, Z19)
	SPLAT(shards+16(FP), Z20)
	SPLAT(buckets+24(FP), Z7)
	SPLAT(slotSize+32(FP), Z21)
	SPLAT($0x0101010101010101, Z22)

buckets:
	VMOVDQU64 Batch_Hashes(DI), Z0
	VPMULUDQ  Z20, Z0, Z1
	VPSRLQ    $32, Z1, Z1
	VPSLLQ    $view_shift, Z1, Z1
	GATHER(view_words(BX)(Z1*1), Z6)
	GATHER(view_slots(BX)(Z1*1), Z8)
	VMOVDQU64 Z8, Batch_Slots(DI)

	// The first buckets go to Z0, and the others to Z2.
	TAG(Z2)
	FIRST(Z0)
	FIRST(Z2)
	VPORQ    Z19, Z2, Z2
	VPSUBQ   Z0, Z2, Z2
	VPADDQ   Z7, Z2, Z3
	VPMINUQ  Z3, Z2, Z2

	ADDRESSES(Z0, Batch_words, Batch_buckets)
	ADDRESSES(Z2, Batch_words1, Batch_buckets1)
	PREFETCH8(Batch_words)
	PREFETCH8(Batch_words1)
	ADDQ $64, DI
	CMPQ DI, CX
	JB   buckets

	MOVQ   b+0(FP), DI
	XORQ   BX, BX
	VPXORQ Z23, Z23, Z23

slots:
	VMOVDQU64 Batch_Hashes(DI), Z0
	VMOVDQU64 Batch_words(DI), Z1
	VMOVDQU64 Batch_words1(DI), Z2
	GATHER((BX)(Z1*1), Z3)
	GATHER((BX)(Z2*1), Z4)

	// Z3 and Z4 get a 1 in each byte that matches.
	TAG(Z0)
	VPMULLQ    Z22, Z0, Z0
	VPCMPEQB   Z0, Z3, K2
	VPCMPEQB   Z0, Z4, K3
	VMOVDQU8.Z Z22, K2, Z3
	VMOVDQU8.Z Z22, K3, Z4

	// Z4 and Z5 get the matches and the slots of the first bucket that has a
	// match, and K3 the keys for which one has.
	VPTESTMQ  Z3, Z3, K2
	VMOVDQU64 Batch_buckets1(DI), Z5
	VMOVDQU64 Batch_buckets(DI), K2, Z5
	VMOVDQA64 Z3, K2, Z4
	VPTESTMQ  Z4, Z4, K3

	// The slot's number is the count of the bytes below the lowest match.
	VPSUBQ     Z19, Z4, Z3
	VPTERNLOGQ $0x20, Z22, Z4, Z3 // Z3 &^ Z4 & Z22
	VPSADBW    Z23, Z3, Z3
	VPMULLQ    Z21, Z3, Z3
	VPADDQ     Z3, Z5, Z5
	VPADDQ.Z   Batch_Slots(DI), Z5, K3, Z5
	VMOVDQU64  Z5, Batch_Slots(DI)

	// To prefetch nil would cost a page walk, so a miss takes its tags again.
	VMOVDQA64 Z5, K3, Z1
	VMOVDQU64 Z1, Batch_wanted(DI)
	PREFETCH8(Batch_wanted)
	ADDQ      $64, DI
	CMPQ      DI, CX
	JB        slots
	VZEROUPPER
	RET
