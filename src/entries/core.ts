// Every entry imports the whole core through this file. The bundler then writes the core as one shared file, where it
// would otherwise write one for each set of features that have a module in common.
import '../index.js';
