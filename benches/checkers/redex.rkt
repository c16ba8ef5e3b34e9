#lang racket
;; Runs a faulty model of Redex's own benchmark, as it is installed with Racket, with each of its four generators.
;;   racket redex.rkt MODEL SEEDS SECONDS
;; It prints the least of the generators' median times to a counterexample, or nothing if none is under SECONDS.

(define generators '(typed-mod adhoc-mod enum-mod ordered-mod))

(define (part model submodule name)
  (define path (string->symbol (string-append "redex/benchmark/models/" model)))
  (dynamic-require `(submod ,path generators ,submodule) name))

;; The seconds until `check` fails or raises an exception, which are infinite if they pass `limit`.
(define (hunt generate check limit)
  (define began (current-inexact-milliseconds))
  (define (holds?)
    (define term (generate))
    (with-handlers ([exn:fail? (const #f)]) (check term)))
  (define worker (thread (λ () (let loop () (when (holds?) (loop))))))
  (define has-ended (sync/timeout limit worker))
  (kill-thread worker)
  (if has-ended (/ (- (current-inexact-milliseconds) began) 1000) +inf.0))

;; No more seeds are tried once half of them have passed the limit, since the median then has too.
(define (median-time model generator seeds limit)
  (define middle (quotient seeds 2))
  (define times
    (for/fold ([times '()]) ([seed (in-range seeds)] #:break (> (count infinite? times) middle))
      (random-seed seed)
      (cons (hunt ((part model generator 'get-generator)) (part model 'check-mod 'check) limit) times)))
  (if (= (length times) seeds) (list-ref (sort times <) middle) +inf.0))

(module+ main
  (match-define (vector model (app string->number seeds) (app string->number limit)) (current-command-line-arguments))
  (define least
    (for/fold ([least +inf.0]) ([generator generators])
      (min least (median-time model generator seeds (min least limit)))))
  (unless (infinite? least) (displayln least)))
