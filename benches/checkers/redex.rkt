#lang racket
;; Runs a faulty model of Redex's own benchmark, as it is installed with Racket, with each of its four generators.
;;   racket redex.rkt MODEL SEEDS SECONDS
;; It prints the least of the generators' median times to a counterexample, or nothing if none is under SECONDS.

(define generators '(typed-mod adhoc-mod enum-mod ordered-mod))

(define (part model submodule name)
  (define path (string->symbol (string-append "redex/benchmark/models/" model)))
  (dynamic-require `(submod ,path generators ,submodule) name))

;; The processor's seconds until `check` fails, which are infinite if they pass `limit`. The time is looked at only
;; between two terms, since Redex keeps a lock if it is interrupted.
(define (hunt generate check limit)
  (define began (current-process-milliseconds))
  (let search ()
    (define holds (check (generate)))
    (define seconds (/ (- (current-process-milliseconds) began) 1000.0))
    (cond [(> seconds limit) +inf.0]
          [holds (search)]
          [else seconds])))

;; No more seeds are tried once half of them have passed the limit, since the median then has too.
(define (median-time model generator seeds limit)
  (define middle (quotient seeds 2))
  (define times
    (for/fold ([times '()]) ([seed (in-range seeds)] #:break (> (count infinite? times) middle))
      (random-seed seed)
      (cons (hunt ((part model generator 'get-generator)) (part model 'check-mod 'check) limit) times)))
  (if (= (length times) seeds) (list-ref (sort times <) middle) +inf.0))

(define (least-median-time model seeds limit)
  (for/fold ([least +inf.0]) ([generator generators])
    ;; The ordered generator makes the same terms each time, and Redex would remember their results.
    (define runs (if (eq? generator 'ordered-mod) 1 seeds))
    (min least (median-time model generator runs (min least limit)))))

(module+ main
  (match-define (vector model (app string->number seeds) (app string->number limit)) (current-command-line-arguments))
  ;; Short limits come first, so that a slow generator is not waited for where another is quick.
  (define least
    (for/fold ([least +inf.0]) ([share '(1/50 1/7 1)] #:break (< least +inf.0))
      (least-median-time model seeds (* share limit))))
  (unless (infinite? least) (displayln least)))
