import { sumOf } from "../../model/numbers.ts";
import { corruptHdf5, type FieldCursor, type Hdf5Bytes, unreadFeature } from "./bytes.ts";
import { elementCount, type Hdf5Type, parseDataspace, parseDatatype, readHdf5Number } from "./datatype.ts";
import { visitDenseMessages } from "./dense-storage.ts";
import { GlobalHeap } from "./global-heap.ts";
import { findMessage, type HeaderMessage, MessageType } from "./object-header.ts";

/** An enum is given by its label, or by its number if it has none. */
export type Hdf5Scalar = number | bigint | string;

export interface Hdf5Attribute {
  type: Hdf5Type;
  /** An array of one is given as its element. `null` stands for no element, and for a type of the kind `other`. */
  value: Hdf5Scalar | Hdf5Scalar[] | null;
}

export type Hdf5Attributes = ReadonlyMap<string, Hdf5Attribute>;

const SHARED_TYPE: Hdf5Type = { kind: "other", size: 0, isSigned: false, isBigEndian: false };

function readElement(type: Hdf5Type, data: FieldCursor, heap: GlobalHeap): Hdf5Scalar {
  if (type.kind === "text") return data.text(type.size);
  if (type.kind === "heapText") {
    const object = heap.objectOf(data);
    return object.text(object.left);
  }
  const number = readHdf5Number(type, data);
  return type.labels?.get(number) ?? number;
}

/** All of an attribute but its value. */
interface AttributeHead {
  name: string;
  type: Hdf5Type;
  count: number;
  /** The bytes that say so. */
  bytes: Uint8Array;
}

const MOST_KNOWN_HEADS = 1024;

/** The sizes of an attribute's name, type and shape, and of the fields before them. */
function headSizes(message: FieldCursor): number[] {
  const version = message.u16() & 0xff;
  if (version < 1 || version > 3) throw corruptHdf5("an attribute is damaged");
  const padding = version === 1 ? 7 : 0;
  const padded = (size: number): number => (size + padding) & ~padding;
  return [version === 3 ? 9 : 8, padded(message.u16()), padded(message.u16()), padded(message.u16())];
}

function parseHead(head: FieldCursor, [fixedBytes, nameBytes, typeBytes]: number[]): AttributeHead {
  const bytes = new Uint8Array(head.bytes.subarray(head.at, head.at + head.left));
  head.skip(fixedBytes);
  const name = head.text(nameBytes);
  if (name === "") throw corruptHdf5("an attribute has lost its name");
  const isShared = bytes[0] > 1 && bytes[1] !== 0;
  const type = isShared ? SHARED_TYPE : parseDatatype(head.part(typeBytes));
  return { name, type, count: type.kind === "other" ? 0 : elementCount(parseDataspace(head)), bytes };
}

/** Every read has the same attributes, in one file and mostly in the next, so a thread parses each head only once. */
class KnownHeads {
  /** By the head that came before each, as they also come in the same order. */
  readonly #followers = new Map<AttributeHead | null, AttributeHead>();
  readonly #byText = new Map<string, AttributeHead>();
  #latest: AttributeHead | null = null;

  /** The head that the message begins with. */
  of(message: FieldCursor): AttributeHead {
    const expected = this.#followers.get(this.#latest);
    this.#latest = expected && message.startsWith(expected.bytes) ? expected : this.#find(message);
    return this.#latest;
  }

  #find(message: FieldCursor): AttributeHead {
    const sizes = headSizes(message.copy());
    const cursor = message.copy().part(sumOf(sizes));
    const text = cursor.bytes.toString("latin1", cursor.at, cursor.at + cursor.left);
    if (this.#byText.size >= MOST_KNOWN_HEADS) {
      this.#byText.clear();
      this.#followers.clear();
    }
    const head = this.#byText.get(text) ?? parseHead(cursor, sizes);
    this.#byText.set(text, head);
    this.#followers.set(this.#latest, head);
    return head;
  }
}

const KNOWN_HEADS = new KnownHeads();

/** Reads the attributes of one file's objects. */
export class AttributeReader {
  readonly #bytes: Hdf5Bytes;
  readonly heap: GlobalHeap;

  constructor(bytes: Hdf5Bytes) {
    this.#bytes = bytes;
    this.heap = new GlobalHeap(bytes);
  }

  read(messages: readonly HeaderMessage[]): Hdf5Attributes {
    const attributes = new Map<string, Hdf5Attribute>();
    for (const { type, isShared, body } of messages) {
      if (type !== MessageType.attribute) continue;
      if (isShared) throw unreadFeature("shared HDF5 attributes");
      this.#add(body.copy(), attributes);
    }
    const info = findMessage(messages, MessageType.attributeInfo);
    if (info) visitDenseMessages(this.#bytes, "attributes", info, (message) => this.#add(message, attributes));
    return attributes;
  }

  #add(message: FieldCursor, into: Map<string, Hdf5Attribute>): void {
    const head = KNOWN_HEADS.of(message);
    message.skip(head.bytes.length);
    const { name, type, count } = head;
    let value: Hdf5Attribute["value"] = count === 1 ? readElement(type, message, this.heap) : null;
    if (count > 1) for (value = []; value.length < count; ) value.push(readElement(type, message, this.heap));
    into.set(name, { type, value });
  }
}
