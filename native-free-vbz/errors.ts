/** The only error that bad bytes cause. */
export class CodecError extends Error {
  override readonly name = "CodecError";

  constructor(
    readonly code: "corrupt" | "unsupported",
    message: string,
  ) {
    super(message);
  }
}
