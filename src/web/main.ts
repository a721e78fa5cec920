// Here, above both packages, because the page can run the agent too.
import { startPage } from '@nuskit/client/page';

startPage(async () => (await import('./simulation.ts')).simulate());
