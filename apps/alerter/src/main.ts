import { runProcess } from '@errata/service';
import { startAlerter } from './index';

await runProcess([{ name: 'alerter', start: startAlerter }]);
