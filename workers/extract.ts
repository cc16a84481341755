export { extractOne as default } from "../src/cohort/extract.ts";
