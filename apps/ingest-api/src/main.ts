import { runProcess } from '@errata/service';
import { startIngestApi } from './index';

await runProcess([{ name: 'ingest-api', start: startIngestApi }]);
