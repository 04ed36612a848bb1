// Runs the library off the page's thread. The first message is the compiled module, and each later
// one a list of requests.

import type { Progress, Reply, Request } from "./messages.ts";

/** In milliseconds. After this no more of a list is begun, so that the page can ask for something else. */
const TURN = 25;

/** See `src/playground/mod.rs`. */
interface Library {
  memory: WebAssembly.Memory;
  pka_buffer(length: number): number;
  pka_call(): number;
}

function instantiate(module: WebAssembly.Module): Library {
  // egg's clock is linked with its bindings to the browser, but the library gives it another.
  const imports: Record<string, WebAssembly.ModuleImports> = {};
  for (const { module: from, name } of WebAssembly.Module.imports(module)) {
    (imports[from] ??= {})[name] = () => {
      throw new Error(`the library called ${name}`);
    };
  }
  return new WebAssembly.Instance(module, imports).exports as unknown as Library;
}

function call(library: Library, request: Request): Reply {
  const buffer = (length: number) => {
    const address = library.pka_buffer(length) >>> 0;
    return new Uint8Array(library.memory.buffer, address, length);
  };
  try {
    const bytes = new TextEncoder().encode(JSON.stringify(request));
    buffer(bytes.length).set(bytes);
    return JSON.parse(new TextDecoder().decode(buffer(library.pka_call()))) as Reply;
  } catch (error) {
    // The library traps when memory runs out. It is the browser that notices when its stack does.
    return { crash: error instanceof WebAssembly.RuntimeError ? "large" : "deep" };
  }
}

function answer(library: Library, requests: Request[]): void {
  const end = performance.now() + TURN;
  for (const [index, request] of requests.entries()) {
    const reply = call(library, request);
    const isLast = index === requests.length - 1 || !("answer" in reply) || performance.now() > end;
    postMessage({ reply, isLast } satisfies Progress);
    if (isLast) return;
  }
}

onmessage = (first: MessageEvent<WebAssembly.Module>) => {
  const library = instantiate(first.data);
  onmessage = (event: MessageEvent<Request[]>) => {
    answer(library, event.data);
  };
};
