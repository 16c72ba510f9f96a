import { runProcess } from '@errata/service';
import { startLogWriter } from './index';

await runProcess([{ name: 'log-writer', start: startLogWriter }]);
