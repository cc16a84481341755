import { sha256OfFile } from "../src/formats/minknow/sha256.ts";
import { reasonOf } from "../src/model/errors.ts";

export type HashResult = { digest: string } | { error: string };

export default function hash(path: string): Promise<HashResult> {
  return sha256OfFile(path).then(
    (digest) => ({ digest }),
    (error: unknown) => ({ error: reasonOf(error) }),
  );
}
