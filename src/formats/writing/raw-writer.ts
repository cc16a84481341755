/** Streams reads into one raw file. */
export interface RawWriter<Read> {
  /**
   * Appends reads, compressing them side by side: a few megabytes a call keep the cores busy. Wait for one call
   * before the next; after it, the reads and their buffers may be reused.
   */
  write(reads: readonly Read[]): Promise<void>;
  /** Completes the file. */
  close(): void;
  /** Lets go of the file, complete or not. It does nothing after `close`, so it suits a `finally`. */
  abort(): void;
}
