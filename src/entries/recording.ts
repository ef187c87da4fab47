import './core.js';

export * from '../features/recording/index.js';
