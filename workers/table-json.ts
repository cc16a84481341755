export { tableJson as default } from "../src/render/qc-json.ts";
