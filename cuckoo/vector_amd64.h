// The layout of a table, which go_asm.h omits because the type is generic.
#define table_slots index__size
#define table_shift 5

// The offsets of the second rows of a batch's words and buckets.
#define batch_words1   (batch_words+8*const_batchKeys)
#define batch_buckets1 (batch_buckets+8*const_batchKeys)

// PREFETCHn prefetches the n addresses stored at offset(DI).
#define PREFETCH2(offset) \
	MOVQ       (offset)(DI), AX; \
	MOVQ       (offset+8)(DI), DX; \
	PREFETCHT0 (AX); \
	PREFETCHT0 (DX)
#define PREFETCH4(offset) PREFETCH2(offset); PREFETCH2(offset+16)
#define PREFETCH8(offset) PREFETCH4(offset); PREFETCH4(offset+32)
