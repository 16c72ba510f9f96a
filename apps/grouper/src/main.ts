import { runProcess } from '@errata/service';
import { startGrouper } from './index';

await runProcess([{ name: 'grouper', start: startGrouper }]);
