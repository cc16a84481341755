// Compiles the AssemblyScript kernels to dist/kernels.wasm.
export {};
