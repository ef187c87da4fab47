require('./set-up.cjs');

throw new Error('This file fails to load.');
