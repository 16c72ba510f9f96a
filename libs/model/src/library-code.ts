import type { Frame } from './event';

const anyOf = (...patterns: RegExp[]): RegExp => new RegExp(patterns.map(({ source }) => source).join('|'));

const LIBRARY_PATH = anyOf(
  // Where package managers and toolchains keep other people's code.
  /(?:^|[\\/])(?:node_modules|bower_components|site-packages|dist-packages|vendor|gems|pkg[\\/]mod|\.cargo|\.yarn|\.pub-cache|rustc|Pods)[\\/]/,
  /[\\/]lib(?:64)?[\\/](?:python\d|ruby[\\/])|[\\/]Python\d*[\\/][Ll]ib[\\/]|^\/usr\/(?:local\/)?(?:lib|go|include)\//,
  /^[\w.-]+\.[a-z]+\/[^@]*@v\d[^/]*\//,
  // Engines, bundlers and browser extensions.
  /^(?:node:|internal\/(?!.*\.go$)|ext:|bun:|dart:|webpack\/|\(webpack\)|<|\[(?:native|wasm) code]$|native(?: code)?$|[a-z]+(?:-web)?-extension:|webkit-masked-url:)/,
  /^https?:\/\/(?:unpkg\.com|esm\.sh|cdn\.jsdelivr\.net|cdnjs\.cloudflare\.com|code\.jquery\.com|www\.googletagmanager\.com)\//,
);
const LIBRARY_MODULE = anyOf(
  /^(?:java|javax|jakarta|jdk|sun|com\.sun|kotlin|kotlinx|_COROUTINE|scala|groovy|clojure|akka|reactor|android|androidx|com\.android|dalvik|libcore|okhttp3|okio|retrofit2|feign)\./,
  /^org\.(?:springframework|apache|eclipse|hibernate|junit|jboss|glassfish|postgresql|slf4j|gradle|codehaus|aspectj|jooq)\./,
  /^io\.(?:sentry|netty|grpc|reactivex|undertow|vertx|ktor|quarkus|micronaut|micrometer|opentelemetry)\./,
  /^(?:com\.(?:fasterxml|zaxxer|mysql|mongodb|amazonaws|google\.(?:common|gson|android))|ch\.qos|software\.amazon)\./,
  /^(?:System|Microsoft|Mono|Newtonsoft|Npgsql|Dapper|Polly|Serilog|Sentry|UnityEngine)\./,
);
/** Go can be installed anywhere, and a build can trim its paths, so its own packages are known by name. */
const GO_STANDARD_PACKAGE =
  /^(?:runtime|reflect|testing|sync|syscall|os|io|fmt|time|context|errors|sort|slices|strconv|strings|bytes|bufio|net|net\/http|database\/sql|(?:runtime|net\/http|encoding|crypto|internal)\/[\w/]+)$/;
const SYSTEM_BINARY = anyOf(
  /^\/(?:usr\/lib|lib|lib64|system|vendor|apex|System\/(?:Library|iOSSupport))\/|^[A-Za-z]:\\(?:Windows|WINDOWS|windows)\\/,
  // Apple's SDK may send only the name.
  /^(?:lib(?:system_\w+|dispatch|dyld|objc\.A|c\+\+\w*|swift\w+)\.dylib|dyld|UIKit(?:Core)?|AppKit|SwiftUI|Foundation|Core(?:Foundation|Data|Graphics)|QuartzCore|GraphicsServices|CFNetwork|IOKit|Metal|WebKit|WebCore|JavaScriptCore|FrontBoardServices)$/,
);
const STANDARD_SYMBOL = /^<?(?:std|core|alloc|boost|__gnu_cxx|tokio)::/;

/** A guess, for frames of which the SDK does not say whether they are the application's own. */
export function isLibraryCode(frame: Pick<Frame, 'file' | 'absPath' | 'module' | 'package' | 'function'>): boolean {
  const path = frame.absPath ?? frame.file;
  if (STANDARD_SYMBOL.test(frame.function ?? '')) return true;
  if ((path ?? frame.module ?? frame.package) === undefined) return true;
  return (
    LIBRARY_PATH.test(path ?? '') ||
    (path?.endsWith('.go') || path?.endsWith('.s') ? GO_STANDARD_PACKAGE : LIBRARY_MODULE).test(frame.module ?? '') ||
    SYSTEM_BINARY.test(frame.package ?? '')
  );
}
