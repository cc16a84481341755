// Prints the bytes a second that libzstd or libdeflate gives in its best pass over a file of blocks.
// Usage: native libzstd|libdeflate FILE PASSES
#include <libdeflate.h>
#include <stdint.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>
#include <zstd.h>

enum { CAPACITY = 1 << 29 };

static double now(void) {
  struct timespec time;
  clock_gettime(CLOCK_MONOTONIC, &time);
  return time.tv_sec + time.tv_nsec / 1e9;
}

int main(int argc, char **argv) {
  FILE *file = argc == 4 ? fopen(argv[2], "rb") : NULL;
  char *input = malloc(CAPACITY), *output = malloc(CAPACITY);
  if (!file || !input || !output) return 2;
  size_t size = fread(input, 1, CAPACITY, file);
  int isZstd = strcmp(argv[1], "libzstd") == 0;
  ZSTD_DCtx *zstd = ZSTD_createDCtx();
  struct libdeflate_decompressor *deflate = libdeflate_alloc_decompressor();

  double best = 0;
  for (int pass = atoi(argv[3]); pass > 0; pass--) {
    double start = now(), total = 0;
    uint64_t length;
    for (char *at = input; at < input + size; at += 8 + length) {
      memcpy(&length, at, 8);
      size_t inflated;
      if (isZstd) {
        inflated = ZSTD_decompressDCtx(zstd, output, CAPACITY, at + 8, length);
        if (ZSTD_isError(inflated)) return 1;
      } else if (libdeflate_zlib_decompress(deflate, at + 8, length, output, CAPACITY, &inflated)) return 1;
      total += inflated;
    }
    double rate = total / (now() - start);
    if (rate > best) best = rate;
  }
  printf("%.0f\n", best);
}
