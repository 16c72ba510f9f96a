import { runProcess } from '@errata/service';
import { startSymbolicator } from './index';

await runProcess([{ name: 'symbolicator', start: startSymbolicator }]);
