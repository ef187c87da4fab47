import './core.js';

export * from '../features/graphql/index.js';
