// `npm run serve`

import { serve } from "./site.ts";

console.log(`The playground is at ${(await serve(8000)).address}`);
