import { runProcess } from '@errata/service';
import { startRetention } from './index';

await runProcess([{ name: 'retention', start: startRetention }]);
