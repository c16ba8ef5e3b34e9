#lang eopl
;; An interpreter with `let`, `proc` and `letrec` in the `eopl` dialect. It exports nothing.
;;   bigstep check --syntax eopl --without assign,seq,multi-rec --racket letrec.rkt --call '(run "PROGRAM")'

(define tokens
  '((space (whitespace) skip)
    (name (letter (arbno (or letter digit "_"))) symbol)
    (integer ((or digit (concat "-" digit)) (arbno digit)) number)))

(define grammar
  '((term (integer) literal)
    (term (name) variable)
    (term ("-" "(" term "," term ")") difference)
    (term ("zero?" "(" term ")") is-zero)
    (term ("if" term "then" term "else" term) choice)
    (term ("let" name "=" term "in" term) binding)
    (term ("letrec" name "(" name ")" "=" term "in" term) recursion)
    (term ("proc" "(" name ")" term) function)
    (term ("(" term term ")") application)))

(sllgen:make-define-datatypes tokens grammar)
(define parse (sllgen:make-string-parser tokens grammar))

(define-datatype expval expval?
  (num-val (n number?))
  (bool-val (b boolean?))
  (proc-val (p procedure?)))

(define (as-number value) (cases expval value (num-val (n) n) (else (eopl:error 'run "not a number"))))
(define (as-boolean value) (cases expval value (bool-val (b) b) (else (eopl:error 'run "not a boolean"))))
(define (as-procedure value) (cases expval value (proc-val (p) p) (else (eopl:error 'run "not a procedure"))))

;; An environment is a function from a name to its value.
(define (no-names name) (eopl:error 'run "no binding for ~s" name))
(define (bind name value env) (lambda (wanted) (if (eq? wanted name) value (env wanted))))
(define (close param body env) (proc-val (lambda (argument) (value-of body (bind param argument env)))))

(define (value-of e env)
  (cases term e
    (literal (n) (num-val n))
    (variable (name) (env name))
    (difference (a b) (num-val (- (as-number (value-of a env)) (as-number (value-of b env)))))
    (is-zero (a) (bool-val (zero? (as-number (value-of a env)))))
    (choice (test yes no) (value-of (if (as-boolean (value-of test env)) yes no) env))
    (binding (name init body) (value-of body (bind name (value-of init env) env)))
    (recursion (name param result body)
      (letrec ((inner (lambda (wanted) (if (eq? wanted name) (close param result inner) (env wanted)))))
        (value-of body inner)))
    (function (param body) (close param body env))
    (application (callee argument) ((as-procedure (value-of callee env)) (value-of argument env)))))

(define (run text) (value-of (parse text) no-names))
