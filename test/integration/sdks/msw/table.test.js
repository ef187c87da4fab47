import * as msw from 'msw';
import * as runner from 'vitest';
import * as entry from 'webmocks/msw';
import page from './page.cjs';

page(runner, msw, entry);
