#lang racket/base
;; Loads FILE once, and then makes a call in it for each request.
;;
;; A request is a call and a program, each a JSON string on a line. What the call writes goes to the real streams. Then a
;; mark goes to each stream, and after the one on standard output a line of JSON with the call's value, its exception or
;; its exit status. With no call, the program `definitions` gives what the file defines, and any other gives nothing.

(require setup/dirs)

(define file (vector-ref (current-command-line-arguments) 0))
(define requests (current-input-port))
(define stdout (current-output-port))
(define stderr (current-error-port))
(define most-text 4000)
(define mark "\0bigstep")
(define (anything _) #t)
(define (describe raised) (if (exn? raised) (exn-message raised) (format "~e" raised)))

;; Runs `thunk` with no input, and with `on-exit` in place of the end of the process.
(define (contained on-exit thunk)
  (parameterize ([current-input-port (open-input-string "")]
                 [current-command-line-arguments (vector)]
                 [exit-handler on-exit])
    (thunk)))

(define (refuse-exit status) (error 'exit "status ~a" status))

;; The module's own namespace, so that it need export nothing. A module that throws has one too,
;; with the definitions made by then.
(define (enter path)
  (define (complain raised) (eprintf "~a\n" (describe raised)))
  (cond
    [(regexp-match? #rx"(^|\n)[^;\n]*(#lang |#reader|[(]module )" (call-with-input-file path (lambda (in) (read-bytes 100000 in))))
     (parameterize ([compile-enforce-module-constants #f])
       (module-declared? path #t))
     (with-handlers ([anything complain]) (dynamic-require path #f))
     (module->namespace path)]
    [else
     (namespace-require 'racket)
     (with-handlers ([anything complain]) (load path))
     (current-namespace)]))

(current-namespace (make-base-empty-namespace))
(define namespace
  (with-handlers ([anything (lambda (raised) (eprintf "~a\n" (describe raised)) (exit 1))])
    (contained refuse-exit (lambda () (enter (simplify-path (string->path file)))))))

;; In quotes, PROGRAM stands for a string; elsewhere, for the text as it is.
(define (expression call program)
  (define text
    (regexp-replace* #rx"\"PROGRAM\"|PROGRAM" call
                     (lambda (found) (if (equal? found "PROGRAM") program (format "~s" program)))))
  (read (open-input-string text)))

(define (evaluate form) (parameterize ([current-namespace namespace]) (eval form)))
(define ((slowly call) program) (evaluate (expression call program)))

;; Compiling each call takes a millisecond. Where PROGRAM is quoted, the call can be compiled once.
(define (quickly call)
  (with-handlers ([anything (lambda (_) #f)])
    (define text (regexp-replace* #rx"'PROGRAM" (regexp-replace* #rx"\"PROGRAM\"" call "bigstep-text") "bigstep-datum"))
    (define compiled (evaluate `(lambda (bigstep-text bigstep-datum) ,(read (open-input-string text)))))
    (cond
      [(regexp-match? #rx"PROGRAM" text) #f]
      [(regexp-match? #rx"'PROGRAM" call) (lambda (program) (compiled program (read (open-input-string program))))]
      [else (lambda (program) (compiled program #f))])))

(define (one-line text)
  (define line (regexp-replace* #px"\\s+" text " "))
  (substring line 0 (min most-text (string-length line))))

(define (shown value)
  (cond
    [(void? value) #f]
    [(procedure? value) "<fun>"]
    [(string? value) value]
    [else (parameterize ([error-print-width most-text] [print-graph #f]) (one-line (format "~e" value)))]))

(define (answer run program)
  (let/ec finish
    (define (on-exit status) (finish (hasheq 'status (if (byte? status) status 0))))
    (with-handlers ([anything (lambda (raised) (hasheq 'error (one-line (describe raised))))])
      (hasheq 'value (shown (call-with-values (lambda () (contained on-exit (lambda () (run program))))
                                              (case-lambda [(only) only] [all all])))))))

;; The answer, with what is written on the way to it.
(define (recorded-answer run program)
  (define-values (output errors) (values (open-output-bytes) (open-output-bytes)))
  (define result (parameterize ([current-output-port output] [current-error-port errors]) (answer run program)))
  (list result (get-output-bytes output) (get-output-bytes errors)))

;; For each call, how often the slow way has been taken, or else the way that is settled on.
(define ways (make-hash))
(define slow-answers 30)

;; A language may have a `quote` of its own, so the quick way has to agree on the first programs.
(define (respond call program)
  (define way (hash-ref ways call '()))
  (cond
    [(procedure? way) (answer way program)]
    [else
     (define response (recorded-answer (slowly call) program))
     (define seen (cons (cons program response) way))
     (define quick (and (= (length seen) slow-answers) (quickly call)))
     (define (agrees? earlier) (equal? (cdr earlier) (recorded-answer quick (car earlier))))
     (hash-set! ways call (cond [(< (length seen) slow-answers) seen]
                                [(and quick (andmap agrees? seen)) quick]
                                [else (slowly call)]))
     (write-bytes (cadr response) stdout)
     (write-bytes (caddr response) stderr)
     (car response)]))

;; Whether a name comes from the user's files, not from a library.
(define libraries (map path->string (filter values (list (find-collects-dir) (find-share-dir) (find-user-pkgs-dir)))))
(define (own? symbol)
  (define binding (identifier-binding (namespace-symbol->identifier symbol)))
  (define (library? name)
    (or (symbol? name)
        (for/or ([folder libraries]) (regexp-match? (string-append "^" (regexp-quote folder)) (path->string name)))))
  (or (not (pair? binding))
      (let-values ([(path _) (module-path-index-split (car binding))])
        (or (not path)
            (let ([name (resolved-module-path-name (module-path-index-resolve (car binding)))])
              (not (library? (if (pair? name) (car name) name))))))))

(define (definitions)
  (define (describe-name symbol)
    (with-handlers ([anything (lambda (_) #f)])
      (and (symbol-interned? symbol)
           (own? symbol)
           (let ([value (evaluate symbol)])
             (define (takes? count) (and (procedure? value) (procedure-arity-includes? value count)))
             (hasheq 'name (format "~s" symbol) 'arities (filter takes? '(0 1 2 3 4)))))))
  (parameterize ([current-namespace namespace])
    (filter values (map describe-name (sort (namespace-mapped-symbols) symbol<?)))))

(define (json value)
  (define (joined texts) (apply string-append (if (null? texts) '() (cdr (apply append (map (lambda (text) (list "," text)) texts))))))
  (define (escaped letter)
    (define code (number->string (char->integer (string-ref letter 0)) 16))
    (string-append "\\u" (make-string (- 4 (string-length code)) #\0) code))
  (cond
    [(string? value) (string-append "\"" (regexp-replace* #rx"[\0-\37\"\\]" value escaped) "\"")]
    [(hash? value) (format "{~a}" (joined (hash-map value (lambda (key own) (format "\"~a\":~a" key (json own))))))]
    [(list? value) (format "[~a]" (joined (map json value)))]
    [(number? value) (number->string value)]
    [else "null"]))

(for ([call (in-port read requests)] [program (in-port read requests)])
  (define result
    (cond
      [(not (equal? call "")) (respond call program)]
      [(equal? program "definitions") (hasheq 'value (json (contained refuse-exit definitions)))]
      [else (hasheq)]))
  (write-string (string-append mark "\n") stderr)
  (flush-output stderr)
  (write-string (string-append mark (json result) "\n") stdout)
  (flush-output stdout))
