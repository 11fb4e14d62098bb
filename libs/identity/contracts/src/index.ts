export { ROLES, rolesOf, type Role } from './role.js';
