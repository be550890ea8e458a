// The logarithm of a view's size.
#define view_shift 4

// The offsets of the second rows of a Batch's words and buckets.
#define Batch_words1   (Batch_words+8*const_BatchKeys)
#define Batch_buckets1 (Batch_buckets+8*const_BatchKeys)

// PREFETCHn prefetches the n addresses stored at offset(DI).
#define PREFETCH2(offset) \
	MOVQ       (offset)(DI), AX; \
	MOVQ       (offset+8)(DI), DX; \
	PREFETCHT0 (AX); \
	PREFETCHT0 (DX)
#define PREFETCH4(offset) PREFETCH2(offset); PREFETCH2(offset+16)
#define PREFETCH8(offset) PREFETCH4(offset); PREFETCH4(offset+32)
