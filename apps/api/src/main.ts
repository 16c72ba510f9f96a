import { runProcess } from '@errata/service';
import { startApi } from './index';

await runProcess([{ name: 'api', start: startApi }]);
