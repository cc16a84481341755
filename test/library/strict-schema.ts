import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { ROOT } from "../support/index.ts";

export const SCHEMA_TEXT = readFileSync(join(ROOT, "schema/qc.schema.json"), "utf8");

function checker(schema) {
  const validate = new Ajv2020({ strict: true }).compile(schema);
  return (result: unknown) =>
    validate(result) ? [] : validate.errors.map((error) => `${error.instancePath} ${JSON.stringify(error.params)}`);
}

/** What the published schema finds wrong. */
export const faults = checker(JSON.parse(SCHEMA_TEXT));

/** The same, and also every field that the schema does not describe. */
export const strictFaults = checker(
  JSON.parse(SCHEMA_TEXT, (_key, node) => (node?.properties ? { ...node, additionalProperties: false } : node)),
);
