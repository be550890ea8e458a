//go:build !purego && !race

#include "go_asm.h"
#include "textflag.h"

// These follow probePlainly and seizePlainly. They need only SSE2, which every amd64 has.
// A bucket goes by its first slot, which is also the offset of its tags.

// LOCATE takes the table in DI and a hash in AX, and sets
//
//	DX  the block's view    R8  the block's size    AX  the key's tag
//	SI  the block's tags    CX  the key's home
#define LOCATE \
	MOVL    AX, DX; \
	IMUL3L  $const_signedSpread, AX, CX; \
	MOVL    Table_shards(DI), SI; \
	IMULQ   SI, DX; \
	SHRQ    $32, DX; \
	SHLQ    $4, DX; \
	ADDQ    Table_views(DI), DX; \
	MOVQ    view_words(DX), SI; \
	MOVL    Table_size(DI), R8; \
	IMULQ   R8, CX; \
	SHRQ    $32, CX; \
	SHRQ    $const_TagShift, AX; \
	MOVL    $(const_Reserved+1), BX; \
	CMPL    AX, BX; \
	CMOVLCS BX, AX

// PATTERN repeats the key's tag through X1.
#define PATTERN \
	IMUL3L $0x01010101, AX, BX; \
	MOVL   BX, X1; \
	PSHUFD $0, X1, X1

// MATCH sets a bit of BX for each tag in a bucket that equals its byte of X1.
#define MATCH(bucket) \
	MOVQ     (SI)(bucket*1), X0; \
	PCMPEQB  X1, X0; \
	PMOVMSKB X0, BX

// MATCH_BOTH is MATCH for a bucket and then R9. It leaves their tags in X0, and the matches in X1.
#define MATCH_BOTH(bucket) \
	MOVQ     (SI)(bucket*1), X0; \
	MOVHPS   (SI)(R9*1), X0; \
	PCMPEQB  X0, X1; \
	PMOVMSKB X1, BX

// OTHER sets R9 to the other bucket of an entry with a tag that is in the bucket of slot CX.
#define OTHER(tag) \
	IMUL3L  $const_signedSpread, tag, R9; \
	IMULQ   R8, R9; \
	SHRQ    $32, R9; \
	ORQ     $15, R9; \
	SUBQ    CX, R9; \
	LEAQ    (R9)(R8*1), R11; \
	CMOVQMI R11, R9; \
	ANDQ    $~7, R9

// ADDRESS turns the number of a slot into its address, and leaves the Type in R11.
#define ADDRESS(r) \
	MOVQ  Table_typ(DI), R11; \
	IMULQ Type_size(R11), r; \
	ADDQ  view_slots(DX), r

// PREFETCH turns a bucket into its address and prefetches it. It leaves a slot's size in R11.
#define PREFETCH(r) \
	ADDRESS(r); \
	MOVQ       Type_size(R11), R11; \
	PREFETCHT0 (r); \
	PREFETCHT0 (r)(R11*4); \
	PREFETCHT0 -1(r)(R11*8)

// FIRST_OF_BOTH turns BX, the matches in a bucket and then in R9, into the address of the first.
#define FIRST_OF_BOTH(bucket) \
	TESTB   BL, BL; \
	CMOVLEQ R9, bucket; \
	BSFL    BX, BX; \
	ANDL    $7, BX; \
	ADDL    bucket, BX; \
	ADDRESS(BX)

// END_WRITE returns from seize.
#define END_WRITE(a, b) \
	MOVQ a, slot+16(FP); \
	MOVQ b, spare+24(FP); \
	MOVB $0, Table_Guard(DI); \
	RET

// func probe(t *Table, hash uint64) (slot unsafe.Pointer)
TEXT ·probe(SB), NOSPLIT, $0-24
	MOVQ t+0(FP), DI
	MOVQ hash+8(FP), AX
	LOCATE
	CMPB Table_reach(DI), $const_midway
	JLT  both
	JEQ  buckets
	CMPB AL, (SI)(CX*1)
	JNE  buckets
	ADDRESS(CX)
	MOVQ CX, slot+16(FP)
	RET

buckets:
	PATTERN
	ANDL  $~7, CX
	MATCH(CX)
	TESTL BX, BX
	JNZ   match
	OTHER(AX)
	MATCH(R9)
	MOVL  R9, CX
	TESTL BX, BX
	JNZ   match

absent:
	MOVQ $0, slot+16(FP)
	RET

	// In a table that is near, reading the other bucket costs less than guessing whether to.
both:
	PATTERN
	OTHER(AX)
	ANDL  $~7, CX
	MATCH_BOTH(CX)
	TESTL BX, BX
	JZ    absent
	FIRST_OF_BOTH(CX)
	MOVQ  BX, slot+16(FP)
	RET

match:
	PREFETCH(CX)
	BSFL  BX, BX
	IMULQ R11, BX
	ADDQ  BX, CX
	MOVQ  CX, slot+16(FP)
	RET

// func seize(t *Table, hash uint64) (slot, spare unsafe.Pointer)
TEXT ·seize(SB), NOSPLIT, $0-32
	MOVQ    t+0(FP), DI
	MOVQ    hash+8(FP), AX
	MOVBLZX Table_Guard(DI), BX      // one load of both flags would wait for every earlier store
	ORB     Table_overflowed(DI), BX
	JNZ     busy
	MOVB    $1, Table_Guard(DI)
	LOCATE

	// A store that misses the cache holds up those after it. That matters when the next key has
	// just been written, since reading it may have to wait for them.
	CMPB Table_reach(DI), $const_near
	JEQ  tags
	MOVL CX, R10
	ANDL $~7, R10
	PREFETCH(R10)

tags:
	PATTERN

	// The first bucket is R10, with its tags in the low half of X0, and the other is R9.
	OTHER(AX)
	MOVL  CX, R10
	ANDL  $~7, R10
	MATCH_BOTH(R10)
	TESTL BX, BX
	JNZ   doubt

	// Nothing matched, so X1 is zero, and matches the vacant slots from here on.
	PCMPEQB  X1, X0
	PMOVMSKB X0, BX
	TESTL    BX, BX
	JZ       full
	MOVL     BX, R11
	SHRL     $8, R11
	TESTB    BL, BL
	CMOVLEQ  R9, R10
	CMOVLEQ  R11, BX
	RORB     CL, BL // to find the nearest to home
	BSFL     BX, BX
	ADDL     CX, BX
	ANDL     $7, BX
	ADDL     R10, BX
	MOVB     AL, (SI)(BX*1)
	INCQ     Table_len(DI)
	ADDRESS(BX)
	END_WRITE(BX, BX)

doubt:
	FIRST_OF_BOTH(R10)
	END_WRITE(BX, $0)

full:
	CMPQ R8, $const_bucketSlots
	JLS  giveUp
	CMPQ const_runningLoops(DI), $0
	JNE  giveUp
	XORL R12, R12

	// R12 counts the entries that have been tried. The next is in slot R10, with the tag R13.
next:
	MOVL    CX, R10
	XORL    R12, R10
	MOVBLZX (SI)(R10*1), R13
	OTHER(R13)
	MATCH(R9)
	TESTB   BL, BL
	JNZ     evict
	INCL    R12
	CMPL    R12, $const_bucketSlots
	JNE     next

giveUp:
	END_WRITE($0, $0)

evict:
	BSFL BX, BX
	ADDL R9, BX
	MOVB R13, (SI)(BX*1)
	MOVB AL, (SI)(R10*1)
	INCQ Table_len(DI)
	INCQ Table_changes(DI)
	ADDRESS(R10)
	ADDRESS(BX)
	END_WRITE(R10, BX)

busy:
	MOVQ $0, slot+16(FP)
	MOVQ $0, spare+24(FP)
	RET
