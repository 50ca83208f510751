export * from "../dist/library.js";
