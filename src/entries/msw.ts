import './core.js';

export * from '../features/msw/index.js';
