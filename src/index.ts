export { InputError, type Problem, type ProblemCode, UsageError } from "./model/errors.ts";
