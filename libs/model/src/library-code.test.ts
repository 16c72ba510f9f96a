import { expect, it } from 'vitest';
import { isLibraryCode } from './library-code';

it.each([
  { file: '/srv/node_modules/express/lib/router.js' },
  { file: 'chrome-extension://abc/content.js' },
  { file: 'https://cdn.jsdelivr.net/npm/kit@2/kit.js' },
  { file: '/usr/lib64/python3.9/json/decoder.py' },
  { file: 'C:\\Python312\\Lib\\json\\decoder.py' },
  { file: '/opt/go1.22/src/net/http/server.go', module: 'net/http' },
  { file: 'github.com/gin-gonic/gin@v1.9.1/context.go' },
  { file: 'ObjectMapper.java', module: 'com.fasterxml.jackson.databind.ObjectMapper' },
  { module: 'Microsoft.AspNetCore.Routing.EndpointMiddleware' },
  { file: '/var/www/vendor/laravel/Pipeline.php' },
  { file: '/bundle/gems/rack-3.0.0/lib/rack.rb' },
  { package: 'UIKitCore' },
  { package: '/apps/shop', function: 'std::vector<int>::at' },
  {},
])('takes %j for a library', (frame) => {
  expect(isLibraryCode(frame)).toBe(true);
});

it.each([
  { file: '/usr/src/app/vendors.js' },
  { file: 'internal/cart/cart.go', module: 'shop/internal/cart' },
  { file: '/src/shop/time.go', module: 'shop/time' },
  { file: 'Cart.java', module: 'com.example.javax.Cart' },
  { module: 'SystemAdmin.Users' },
  { package: 'Shop', function: 'Cart.total()' },
])("takes %j for the application's", (frame) => {
  expect(isLibraryCode(frame)).toBe(false);
});
