import './core.js';

export * from '../dom/index.js';
