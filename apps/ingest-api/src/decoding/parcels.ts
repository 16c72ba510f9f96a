import v8 from 'node:v8';
import zlib from 'node:zlib';
import { LIMITS } from '@errata/model';
import { tooLarge } from '@errata/protocols';

/** Most requests give less, and are spared the work. */
const LOOSE_BYTES = 2 ** 20;

/** A part of a request that is small enough to open in a millisecond or two. */
export type Parcel<Content> = { content: Content } | { packed: Uint8Array };

/** Compresses the later parts of one request: small entries grow tenfold and more, mostly by what they share. */
export class Packer {
  /** What the parcels hold in memory. */
  heldBytes = 0;
  private contentBytes = 0;

  pack<Content>(content: Content, bytes: number): Parcel<Content> {
    this.contentBytes += bytes;
    if (this.contentBytes > LIMITS.decodedBytes) throw tooLarge('The decoded request', LIMITS.decodedBytes);
    if (this.contentBytes <= LOOSE_BYTES) {
      this.heldBytes += bytes;
      return { content };
    }
    // A copy, since zlib's result is a view of a larger buffer.
    const packed = new Uint8Array(zlib.deflateRawSync(v8.serialize(content), { level: 1 }));
    this.heldBytes += packed.length;
    return { packed };
  }
}

export function openParcel<Content>(parcel: Parcel<Content>): Content {
  return 'content' in parcel ? parcel.content : (v8.deserialize(zlib.inflateRawSync(parcel.packed)) as Content);
}

/** Puts fields in front of those of a JSON object that has some, without parsing it. */
export function withFields(fields: object, json: string): string {
  return `${JSON.stringify(fields).slice(0, -1)},${json.slice(1)}`;
}
