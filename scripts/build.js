// Builds dist/ from nothing: the bundles and the type declarations.
import { removeDist, updateBundles, updateDeclarations } from './dist.js';

removeDist();
updateBundles();
updateDeclarations();
