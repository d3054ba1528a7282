module.exports = [{ rules: { 'no-console': 'error' } }];
