import { ByteBuffer, type Encoding } from "flatbuffers";
import { FormatError } from "../../model/errors.ts";

/**
 * A FlatBuffer that refuses to be read outside its bytes, or for ever. The library trusts its input: a damaged length
 * would send its accessors through billions of entries.
 */
export class CheckedBuffer extends ByteBuffer {
  #budget: number;

  constructor(bytes: Uint8Array) {
    super(bytes);
    // Tables may be shared, so honest data can be visited more than once, but not without end.
    this.#budget = 4096 + 64 * bytes.length;
  }

  /** Throws unless the range is inside the buffer. */
  check(offset: number, length: number): void {
    this.#budget -= length;
    if (!(offset >= 0 && length >= 0 && offset + length <= this.capacity()) || this.#budget < 0) {
      throw new FormatError("corrupt", "a table's description is damaged");
    }
  }

  override readUint8(offset: number): number {
    this.check(offset, 1);
    return super.readUint8(offset);
  }

  override readUint16(offset: number): number {
    this.check(offset, 2);
    return super.readUint16(offset);
  }

  override readInt32(offset: number): number {
    this.check(offset, 4);
    return super.readInt32(offset);
  }

  override __string(offset: number, encoding?: Encoding): string | Uint8Array {
    this.check(this.__vector(offset), this.__vector_len(offset));
    return super.__string(offset, encoding);
  }
}
