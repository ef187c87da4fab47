import './core.js';

export * from '../graphql/index.js';
